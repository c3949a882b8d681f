from mbptm.ui.navigation import navigation

navigation().run()
