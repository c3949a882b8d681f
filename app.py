from mbptm.ui.frame.navigation import navigation

navigation().run()
